# The CNN of the edge paper's §5.6.1: one convolution of 16 filters, and 62 classes.
# The paper gives no optimizer or length of training.
kind: glyph
trainer:
  default_root_dir: checkpoints/runs/paper-glyph
  max_steps: 5000
model:
  shape:
    widths: [16]
    depths: [1]
  optimization:
    method: adam
data:
  batch_size: 128
  stock: 21700
  fonts: ["{root}/fonts"]
  backgrounds: ["{root}/train/no-text"]
