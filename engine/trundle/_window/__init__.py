"""The window: input, the gallery, and all that is drawn round the world."""

import trundle._render  # noqa: F401  (it sets what pygame reads on import)
