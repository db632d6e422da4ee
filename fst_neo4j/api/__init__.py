"""The public classes. Each method hands its work to the engine or the store."""
