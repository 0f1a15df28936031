# Follows configs/self-training/reader.yaml, and goes on from `reader-fourth`. See checkpoints/README.md.
seed_everything: 5
trainer:
  devices: 2
  accumulate_grad_batches: 3
  max_steps: 10300
  val_check_interval: 2000
model:
  tempering: 2
  optimization:
    learning_rate: 0.0007
    hold: 0.05
    freeze_norms_after: 0
data:
  seed: 5
  line_share: 0.25
  real_share: [0.27, 0.33]
