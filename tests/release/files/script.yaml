seed_everything: 1
trainer: {accelerator: cpu, max_steps: 2, val_check_interval: 1000, default_root_dir: runs/script}
model:
  shape:
    width: 1
    stem: folded
    stem_width: 4
    bins: [24, 92, 4]
  classes: [bangla, devanagari, latin, korean, chinese, none]
  size: [32, 96]
  optimization:
    method: muon
    learning_rate: 0.003
    weight_decay: 0.05
    betas: [0.9, 0.99]
    warmup_steps: 100
    hold: 0.4
    power: 1.0
    freeze_norms_after: 0.93
data:
  upside_down_share: 0.25
  root: null
  sets: {'{root}/train/scenes-india': 1.5, '{root}/train/scenes-street': 0.5, '{root}/train/words-chinese': 1.0,
    '{root}/train/words-english': 0.6, '{root}/train/words-not-text': 0.6, '{root}/train/words-print': 1.5,
    '{root}/train/words-scene': 2.4, '{root}/train/words-scripts': 3.0}
  real_share: [0.3, 0.45]
  validation: ['{root}/dev/words-scene', '{root}/dev/words-scripts', '{root}/dev/words-chinese', '{root}/dev/words-not-text']
  holdout: 0.0
  fonts: ['{root}/fonts']
  texts: ['{root}/text']
  backgrounds: ['{root}/train/no-text']
  exclude: [adorsho-lipi*, sagar*, '*PaglaDashu*', D050000L*, StandardSymbols*, '*Math*', '*Charyapad*']
  book_fonts: null
  batch_size: 2
  workers: 0
  seed: 0
kind: script
resume: null
init: null
save_every: 250
