"""`ghostplay train`, for any trainer: the config, the run's folder, validation and plots."""
