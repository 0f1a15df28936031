# DAFNet's image-level binarizer (§3 and §4.2). See docs/reproduce-the-paper.md.
kind: binarizer
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/paper-image-binarizer
  max_steps: 40000
  val_check_interval: 1000
model:
  shape:
    stem: planes
    widths: [64, 128, 256, 512]
    blocks: [1, 1, 1]
    decoder: transposed
  fixed_size: [256, 256]
  cross_entropy_weight: 0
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
  framing: whole
  jitter: 0.3
  size: [256, 256]
  batch_size: 5
