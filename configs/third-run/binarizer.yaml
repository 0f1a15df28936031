# Follows configs/binarizer.yaml, and goes on from release 0.1.0's weights. See checkpoints/README.md.
seed_everything: 2
trainer:
  max_steps: 18500
model:
  optimization:
    learning_rate: 0.001
    hold: 0.3
    freeze_norms_after: 0.85
data:
  real_share: [0.42, 0.55]
