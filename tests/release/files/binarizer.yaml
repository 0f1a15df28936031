seed_everything: 1
trainer: {accelerator: cpu, max_steps: 2, val_check_interval: 1000, default_root_dir: runs/binarizer}
model:
  shape:
    widths: [4, 4, 8]
    blocks: [0, 1]
    stem: folded
    bins: [24, 92, 4]
    decoder: skips
  cross_entropy_weight: 3.0
  fixed_size: null
  optimization:
    method: muon
    learning_rate: 0.002
    weight_decay: 0.05
    betas: [0.9, 0.99]
    warmup_steps: 100
    hold: 0.4
    power: 1.0
    freeze_norms_after: 0.88
data:
  size: [64, 64]
  framing: window
  target: strokes
  print_share: 0.25
  word_margin: 0
  root: null
  sets: {'{root}/train/masks-document': 1.9, '{root}/train/masks-scene': 2.3, '{root}/train/no-text': 0.8,
    '{root}/train/scenes-digital': 0.4, '{root}/train/scenes-india': 3.6, '{root}/train/scenes-street': 1.4}
  real_share: [0.4, 0.55]
  validation: ['{root}/dev/masks-scene', '{root}/dev/scenes-india']
  holdout: 0.0
  fonts: ['{root}/fonts']
  texts: ['{root}/text']
  backgrounds: ['{root}/train/no-text']
  exclude: [adorsho-lipi*, sagar*, '*PaglaDashu*', D050000L*, StandardSymbols*, '*Math*', '*Charyapad*']
  book_fonts: [Likhan*, Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, NotoSerifBengali*, solaimanlipi-normal*,
    bangla.ttf, akaash*, LiberationSerif*, C059*, texgyre*-regular*]
  batch_size: 2
  workers: 0
  seed: 0
kind: binarizer
resume: null
init: null
save_every: 250
