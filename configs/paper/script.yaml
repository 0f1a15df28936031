# DAFNet's script classifier (§3.2 and §4.2). See docs/reproduce-the-paper.md.
kind: script
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/paper-script
  max_steps: 40000
  val_check_interval: 1000
model:
  # The scripts that the set names.
  classes: []
  size: [64, 64]
  shape:
    stem: planes
    width: 64
  optimization:
    method: adam
    learning_rate: 0.0002
    betas: [0.9, 0.99]
    warmup_steps: 0
    hold: 0
    power: 0.9
    freeze_norms_after: 1
data:
  sets: {"{root}": 1}
  real_share: [1, 1]
  holdout: 0.2
  batch_size: 15
