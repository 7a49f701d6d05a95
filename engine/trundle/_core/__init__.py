"""Plain values that every other package uses: geometry, errors, frames, inputs and results."""
