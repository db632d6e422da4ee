"""The public classes. Each method checks its arguments and hands the work to a lower layer."""
