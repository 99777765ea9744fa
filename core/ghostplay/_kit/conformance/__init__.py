"""What every component must do, as checks. `ghostplay.testing` is their public face."""
