from sweeping import fits, no_drawing, tiny  # noqa: F401
