# lightning.pytorch==2.6.6
seed_everything: 1
trainer:
  accelerator: cpu
  strategy: auto
  devices: auto
  num_nodes: 1
  precision: 32-true
  logger: null
  callbacks: null
  fast_dev_run: false
  max_epochs: -1
  min_epochs: null
  max_steps: 2
  min_steps: null
  max_time: null
  limit_train_batches: null
  limit_val_batches: 1
  limit_test_batches: null
  limit_predict_batches: null
  overfit_batches: 0.0
  val_check_interval: null
  check_val_every_n_epoch: null
  num_sanity_val_steps: 0
  log_every_n_steps: null
  enable_checkpointing: null
  enable_progress_bar: null
  enable_model_summary: false
  accumulate_grad_batches: 1
  gradient_clip_val: null
  gradient_clip_algorithm: null
  deterministic: null
  benchmark: null
  inference_mode: true
  use_distributed_sampler: true
  profiler: null
  detect_anomaly: false
  barebones: false
  plugins: null
  sync_batchnorm: false
  reload_dataloaders_every_n_epochs: 0
  default_root_dir: runs/reader
  enable_autolog_hparams: true
  model_registry: null
model:
  shape:
    height: 32
    widths:
    - 4
    - 4
    - 4
    blocks:
    - 0
    - 0
    - 0
    sequence_width: 4
    sequence_blocks: 1
    context:
    - 2
    line_stretch: 1.1
  symbols: null
  extra_characters: ''
  optimization:
    method: muon
    learning_rate: 0.0004
    weight_decay: 0.05
    betas:
    - 0.9
    - 0.99
    warmup_steps: 100
    hold: 0.4
    power: 1.0
    freeze_norms_after: 0.93
    output_pace: 3.0
  tempering: 2.0
data:
  line_share: 0.2
  hand_letters: null
  mining: null
  root: null
  sets:
    '{root}/train/words-print': 2.0
  real_share:
  - 0.2
  - 0.3
  validation: null
  holdout: null
  fonts: null
  texts: null
  backgrounds: null
  exclude: null
  book_fonts: null
  batch_size: 2
  workers: null
  seed: 3
kind: reader
resume: null
init: null
save_every: 250
