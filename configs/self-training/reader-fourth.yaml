# Follows configs/self-training/reader.yaml, and goes on from the mean of the two stages before it.
# Gradient noise limits a reader by now, so a step takes four batches. See checkpoints/README.md.
seed_everything: 4
trainer:
  devices: 2
  accumulate_grad_batches: 2
  max_steps: 10300
  val_check_interval: 2000
model:
  tempering: 2
  optimization:
    learning_rate: 0.0008
    hold: 0.05
    freeze_norms_after: 0.6
data:
  seed: 4
  line_share: 0.25
  real_share: [0.27, 0.33]
