# The text detector and binarizer, as shipped. See docs/training.md.
kind: binarizer
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/binarizer
  max_steps: 17000
  val_check_interval: 1000
model:
  shape:
    widths: [4, 16, 32, 64, 96, 96]
    blocks: [0, 1, 1, 1, 1]
  optimization:
    learning_rate: 0.002
    freeze_norms_after: 0.88
data:
  batch_size: 10
  size: [256, 256]
  real_share: [0.4, 0.55]
  document_share: 0.45
  sets:
    "{root}/train/scenes-india": 3.6
    "{root}/train/masks-scene": 2.3
    "{root}/train/masks-document": 1.9
    "{root}/train/scenes-street": 1.4
    "{root}/train/scenes-digital": 0.4
    "{root}/train/scenes-posters": 0.6
    "{root}/train/pages-hand": 1.0
    "{root}/train/no-text": 0.8
  validation: ["{root}/dev/masks-scene", "{root}/dev/scenes-india"]
  fonts: ["{root}/fonts"]
  # Likhan has the ligatures of foundry type, so it is listed twice to be drawn more often.
  book_fonts: [Likhan*, Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, NotoSerifBengali*,
    solaimanlipi-normal*, bangla.ttf, akaash*, LiberationSerif*, C059*, texgyre*-regular*]
  texts: ["{root}/text"]
  backgrounds: ["{root}/train/no-text"]
  exclude:
    # Held out of training, for evaluation.
    - adorsho-lipi*
    - sagar*
    - "*PaglaDashu*"
    # Symbols in place of letters, and spelling that is no longer used.
    - D050000L*
    - StandardSymbols*
    - "*Math*"
    - "*Charyapad*"
# Later runs, for --stage. Each changes the one before. See checkpoints/README.md.
stages:
  documents:
    seed_everything: 2
    trainer:
      max_steps: 18500
    model:
      optimization:
        learning_rate: 0.001
        hold: 0.3
        freeze_norms_after: 0.85
    data:
      real_share: [0.42, 0.55]
  crowded-print:
    seed_everything: 3
    trainer:
      max_steps: 28000
      val_check_interval: 4000
    model:
      optimization:
        hold: 0.2
    data:
      seed: 3
      print_share: 0.35
