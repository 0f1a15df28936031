# Follows configs/paper/word-binarizer.yaml: the same layers at a quarter of the width, with the
# loss and the optimizer that let them learn in an hour of one core. See docs/reproduce-the-paper.md.
trainer:
  default_root_dir: checkpoints/runs/paper-word-binarizer-cpu
  max_steps: 9000
  val_check_interval: 500
model:
  shape:
    widths: [16, 32, 64, 128]
  cross_entropy_weight: 3
  optimization:
    method: muon
    learning_rate: 0.002
    warmup_steps: 50
    hold: 0.3
    power: 1
    freeze_norms_after: 0.9
