# Follows configs/reader.yaml, and goes on from its result. See checkpoints/README.md.
trainer:
  max_steps: 7700
data:
  seed: 1
  real_share: [0.33, 0.33]
  sets:
    "{root}/train/words-scene": 2.6
    "{root}/train/words-print": 1.3
    "{root}/train/words-english": 1.9
    "{root}/train/words-english-more": 2.9
    "{root}/train/words-scripts": 1.1
    "{root}/train/words-chinese": 0.1
    "{root}/train/words-not-text": 0.15
    "{root}/train/masks-scene": 0.35
    "{root}/train/scenes-street": 1
    "{root}/train/scenes-digital": 0.25
    "{root}/train/pages-hand": 2
    "{root}/train/glyphs-hand": 0.5
    "{root}/train/lines-hand": 0.1
    "{root}/train/lines-typeset": 0.12
    "{root}/train/lines-devanagari": 0.6
    "{root}/train/lines-arabic": 0.06
    pseudo-labels/hand: 2.4
    pseudo-labels/signs: 1.5
    pseudo-labels/office: 0.3
