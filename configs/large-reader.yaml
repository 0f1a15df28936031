# A wider and deeper recognizer, for a GPU: --config reader --config large-reader. See docs/training.md.
kind: reader
model:
  shape:
    widths: [48, 96, 192]
    blocks: [1, 2, 2]
    sequence_width: 384
    sequence_blocks: 4
    context: [2, 6]
