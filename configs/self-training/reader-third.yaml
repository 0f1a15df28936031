# Follows configs/self-training/reader.yaml, and goes on from the mean of the two stages before it.
# See checkpoints/README.md.
seed_everything: 3
trainer:
  max_steps: 7000
  val_check_interval: 3000
model:
  optimization:
    learning_rate: 0.0006
    freeze_norms_after: 0.8
data:
  seed: 3
  line_share: 0.27
  real_share: [0.27, 0.33]
