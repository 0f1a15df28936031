# The order network, from random weights. See docs/training.md.
kind: order
seed_everything: 1
schedule:
  samples: 12_000_000
  batch_size: 550
  gpu_batch_size: 2200
trainer:
  default_root_dir: checkpoints/runs/order
  val_check_interval: 2000
  gradient_clip_val: 2
model:
  optimization:
    learning_rate: 0.0025
    hold: 0.3
    linear_layers: true
data:
  real_share: [0.3, 0.36]
  sets:
    "{root}/train/pages-news": 3.6
    "{root}/train/pages-school": 1.4
  plain_pages: ["{root}/train/pages-hand", "{root}/unlabelled/pages-hand-more"]
  plain_share: 0.04
  validation: ["{root}/dev/pages-news", "{root}/dev/pages-school"]
  fonts: ["{root}/fonts"]
  texts: ["{root}/text", "{root}/text-other"]
  backgrounds: ["{root}/train/no-text"]
  exclude:
    # Held out of training, for evaluation.
    - adorsho-lipi*
    - sagar*
    - "*PaglaDashu*"
    - Caladea*
    - Gentium*
    # Symbols in place of letters, signs that fall off their letters, and spelling that is no longer used.
    - D050000L*
    - StandardSymbols*
    - "*Math*"
    - MitraMono*
    - "*Charyapad*"
