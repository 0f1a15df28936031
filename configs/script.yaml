# The script classifier, as shipped. See docs/training.md.
kind: script
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/script
  max_steps: 5000
  val_check_interval: 1000
model:
  size: [32, 96]
  shape:
    width: 16
  optimization:
    learning_rate: 0.0015
    hold: 0.25
    freeze_norms_after: 0.9
data:
  batch_size: 64
  real_share: [0.3, 0.38]
  sets:
    "{root}/train/words-scene": 2.4
    "{root}/train/words-print": 1.5
    "{root}/train/words-english": 0.6
    "{root}/train/words-scripts": 3
    "{root}/train/words-chinese": 1
    "{root}/train/words-not-text": 0.6
    "{root}/train/scenes-street": 0.5
    "{root}/train/scenes-india": 1.5
    "{root}/train/scenes-posters": 0.3
    "{root}/train/pages-hand": 0.8
    "{root}/train/lines-hand": 0.15
    "{root}/train/lines-devanagari": 0.3
    "{root}/train/lines-arabic": 0.4
  validation: ["{root}/dev/words-scene", "{root}/dev/words-scripts", "{root}/dev/words-chinese", "{root}/dev/words-not-text"]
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
# Later runs, for --stage. Each changes the one before. See checkpoints/README.md.
stages:
  large-steps:
    seed_everything: 2
    trainer:
      max_steps: 2400
      val_check_interval: 1000
    model:
      optimization:
        learning_rate: 0.0007
        hold: 0.1
    data:
      seed: 2
      batch_size: 256
      real_share: [0.36, 0.42]
      sets:
        relabelled/train/words-scene: 2
        "{root}/train/words-print": 0.8
        "{root}/train/words-english": 1
        "{root}/train/words-english-more": 1.2
        "{root}/train/words-scripts": 3.4
        "{root}/train/words-chinese": 1
        "{root}/train/words-not-text": 0.5
        "{root}/train/scenes-street": 0.7
        relabelled/train/scenes-india: 1.6
        "{root}/train/scenes-posters": 0.3
        "{root}/train/pages-hand": 0.5
        "{root}/train/lines-hand": 0.1
        "{root}/train/lines-devanagari": 0.3
        "{root}/train/lines-arabic": 0.3
        pseudo-labels/hand: 0.7
  other-scripts:
    seed_everything: 3
    trainer:
      max_steps: 1250
      val_check_interval: 600
    model:
      optimization:
        learning_rate: 0.0006
    data:
      seed: 3
