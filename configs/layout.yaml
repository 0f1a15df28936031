# The layout network, from random weights. See docs/training.md.
kind: layout
seed_everything: 1
schedule:
  samples: 220_000
  batch_size: 10
  gpu_batch_size: 32
trainer:
  default_root_dir: checkpoints/runs/layout
  val_check_interval: 2000
model:
  optimization:
    learning_rate: 0.003
    hold: 0.4
    freeze_norms_after: 0.85
data:
  real_share: [0.36, 0.42]
  sets:
    "{root}/train/pages-news": 3.6
    "{root}/train/pages-school": 1.4
  # Degraded documents are listed twice, to be drawn more often.
  plain_pages: ["{root}/train/pages-hand", "{root}/unlabelled/pages-hand", "{root}/unlabelled/pages-hand-more",
    "{root}/train/masks-document", "{root}/train/masks-document"]
  scenes: ["{root}/train/scenes-india", "{root}/train/scenes-street", "{root}/train/scenes-posters",
    "{root}/train/masks-scene", "{root}/train/covers", "{root}/train/scenes-digital", "{root}/train/no-text"]
  crops: ["{root}/train/words-scene", "{root}/train/words-print", "{root}/train/words-english",
    "{root}/train/lines-typeset", "{root}/train/lines-devanagari"]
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
