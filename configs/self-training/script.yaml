# Follows configs/script.yaml, and goes on from its result. See checkpoints/README.md.
seed_everything: 2
trainer:
  max_steps: 4500
  val_check_interval: 1500
model:
  optimization:
    learning_rate: 0.0009
    hold: 0.1
data:
  seed: 2
  batch_size: 256
  real_share: [0.36, 0.42]
  sets:
    "{root}/train/words-scene": 2
    "{root}/train/words-print": 0.8
    "{root}/train/words-english": 1
    "{root}/train/words-english-more": 1.2
    "{root}/train/words-scripts": 3.4
    "{root}/train/words-chinese": 1
    "{root}/train/words-not-text": 0.5
    "{root}/train/scenes-street": 0.7
    "{root}/train/scenes-india": 1.6
    "{root}/train/scenes-posters": 0.3
    "{root}/train/pages-hand": 0.5
    "{root}/train/lines-hand": 0.1
    "{root}/train/lines-devanagari": 0.3
    "{root}/train/lines-arabic": 0.3
    pseudo-labels/hand: 0.7
