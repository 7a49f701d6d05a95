"""The interactive window: its screens, its widgets and its input."""

import trundle._render  # noqa: F401  (it sets what pygame reads on import)
