"""Arduino sketches as controllers: finding their files, compiling them, wiring their pins and running them."""
