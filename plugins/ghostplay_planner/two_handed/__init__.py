"""One tool in both hands, in a world that answers: blocking what comes, and striking at openings."""
