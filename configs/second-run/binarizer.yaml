# Follows configs/binarizer.yaml, and goes on from its result. See checkpoints/README.md.
trainer:
  max_steps: 14000
model:
  optimization:
    learning_rate: 0.0013
    hold: 0.25
    freeze_norms_after: 0.85
data:
  seed: 1
  real_share: [0.35, 0.55]
