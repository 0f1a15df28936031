seed_everything: 1
trainer: {accelerator: cpu, max_steps: 2, val_check_interval: 1000, default_root_dir: runs/reader}
model:
  shape:
    height: 32
    widths: [4, 4, 4]
    blocks: [0, 1, 0]
    sequence_width: 8
    sequence_blocks: 1
  symbols: null
  extra_characters: ''
  optimization:
    method: muon
    learning_rate: 0.002
    weight_decay: 0.05
    betas: [0.9, 0.99]
    warmup_steps: 100
    hold: 0.4
    power: 1.0
    freeze_norms_after: 0.82
data:
  line_share: 0.2
  root: null
  sets: {'{root}/train/masks-scene': 0.3, '{root}/train/scenes-digital': 0.4, '{root}/train/scenes-india': 0.15,
    '{root}/train/scenes-street': 0.6, '{root}/train/words-chinese': 0.2, '{root}/train/words-english': 1.7,
    '{root}/train/words-not-text': 0.2, '{root}/train/words-print': 2.0, '{root}/train/words-scene': 3.2,
    '{root}/train/words-scripts': 1.3}
  real_share: [0.1, 0.2]
  validation: ['{root}/dev/words-scene', '{root}/dev/words-signboards', '{root}/dev/words-print']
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
kind: reader
resume: null
init: null
save_every: 250
