# The character head, as shipped. See docs/training.md.
kind: reader
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/reader
  max_steps: 24000
  val_check_interval: 1000
model:
  shape:
    height: 32
    widths: [32, 64, 128]
    blocks: [0, 1, 1]
    sequence_width: 256
    sequence_blocks: 3
  optimization:
    learning_rate: 0.002
    freeze_norms_after: 0.82
data:
  batch_size: 56
  real_share: [0.1, 0.2]
  sets:
    "{root}/train/words-scene": 3.2
    "{root}/train/words-print": 2
    "{root}/train/words-english": 1.7
    "{root}/train/words-scripts": 1.3
    "{root}/train/words-chinese": 0.2
    "{root}/train/words-not-text": 0.2
    "{root}/train/masks-scene": 0.3
    "{root}/train/scenes-street": 0.6
    "{root}/train/scenes-digital": 0.4
    "{root}/train/scenes-india": 0.15
  validation: ["{root}/dev/words-scene", "{root}/dev/words-signboards", "{root}/dev/words-print"]
  fonts: ["{root}/fonts"]
  # Likhan has the ligatures of foundry type, and stands twice for it.
  book_fonts: [Likhan*, Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, NotoSerifBengali*,
    solaimanlipi-normal*, bangla.ttf, akaash*, LiberationSerif*, C059*, texgyre*-regular*]
  texts: ["{root}/text"]
  backgrounds: ["{root}/train/no-text"]
  exclude:
    # Kept out of training, to measure on.
    - adorsho-lipi*
    - sagar*
    - "*PaglaDashu*"
    # Symbols in place of letters, and spelling that is no longer used.
    - D050000L*
    - StandardSymbols*
    - "*Math*"
    - "*Charyapad*"
