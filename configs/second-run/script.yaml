# Follows configs/script.yaml, and goes on from its result. See checkpoints/README.md.
trainer:
  max_steps: 11000
model:
  optimization:
    learning_rate: 0.002
    hold: 0.25
    freeze_norms_after: 0.9
data:
  seed: 1
  real_share: [0.25, 0.35]
