"""When things may happen in a plant: the one compiled statement of its rules. See docs/methods/timing.md."""
