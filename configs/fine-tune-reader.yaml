# A short run on one's own crops. See docs/fine-tune.md.
kind: reader
# The shipped weights, which also give the network's shape and its alphabet.
init: reader
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/fine-tune-reader
  max_steps: 300
  val_check_interval: 100
model:
  optimization:
    learning_rate: 0.0003
    warmup_steps: 20
    # The shipped batch-norm statistics cover far more kinds of text than a small set shows.
    freeze_norms_after: 0
data:
  sets: {"{root}": 1}
  real_share: [0.5, 0.5]
  holdout: 0.2
  batch_size: 32
