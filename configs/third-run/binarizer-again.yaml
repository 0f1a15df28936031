# Follows configs/third-run/binarizer.yaml, and goes on from its result. See checkpoints/README.md.
seed_everything: 3
trainer:
  max_steps: 28000
  val_check_interval: 4000
model:
  optimization:
    hold: 0.2
data:
  seed: 3
  print_share: 0.35
