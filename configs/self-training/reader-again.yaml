# Follows configs/self-training/reader.yaml, and goes on from its result. See checkpoints/README.md.
trainer:
  max_steps: 4700
model:
  optimization:
    learning_rate: 0.0006
data:
  seed: 2
  line_share: 0.27
