# Follows configs/binarizer.yaml, and goes on from the second run. See checkpoints/README.md.
trainer:
  max_steps: 2000
model:
  optimization:
    learning_rate: 0.0006
    hold: 0.6
    freeze_norms_after: 0.88
data:
  seed: 2
  real_share: [0.45, 0.55]
  document_share: 0.55
  validation: []
