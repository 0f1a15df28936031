# Follows configs/reader.yaml, and goes on from the second run's result. See checkpoints/README.md.
trainer:
  max_steps: 15000
model:
  optimization:
    learning_rate: 0.001
    hold: 0.25
    freeze_norms_after: 0.85
data:
  seed: 2
  real_share: [0.09, 0.2]
