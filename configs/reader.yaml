# The character head, as shipped. See docs/training.md.
kind: reader
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/reader
  max_steps: 4700
  val_check_interval: 1000
model:
  shape:
    height: 32
    widths: [32, 64, 128]
    blocks: [0, 1, 1]
    sequence_width: 256
    sequence_blocks: 3
    context: [2, 6]
  optimization:
    learning_rate: 0.0012
    hold: 0.2
    output_pace: 3
    freeze_norms_after: 0.6
data:
  batch_size: 80
  line_share: 0.24
  real_share: [0.22, 0.27]
  # A line costs about four words, so sets of lines weigh less.
  sets:
    "{root}/train/words-scene": 2.6
    "{root}/train/words-print": 1.3
    "{root}/train/words-english": 1
    "{root}/train/words-english-more": 1.5
    "{root}/train/words-scripts": 0.6
    "{root}/train/words-chinese": 0.1
    "{root}/train/words-not-text": 0.15
    "{root}/train/masks-scene": 0.2
    "{root}/train/scenes-street": 0.45
    "{root}/train/scenes-digital": 0.25
    "{root}/train/pages-hand": 2.6
    "{root}/train/glyphs-hand": 0.7
    "{root}/train/lines-hand": 0.12
    "{root}/train/lines-typeset": 0.12
    "{root}/train/lines-devanagari": 0.6
    "{root}/train/lines-arabic": 0.04
  validation: ["{root}/dev/words-scene", "{root}/dev/words-signboards", "{root}/dev/words-hand"]
  fonts: ["{root}/fonts"]
  # Likhan has the ligatures of foundry type, and stands twice for it.
  # Hind Siliguri is common on the web, and its ১ is like no other.
  book_fonts: [Likhan*, Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, NotoSerifBengali*,
    solaimanlipi-normal*, bangla.ttf, akaash*, Ekushey-Lal-Sabuj*, Ekushey_Durga*, siyam-rupali*,
    HindSiliguri*, HindSiliguri*, HindSiliguri*, HindSiliguri-Regular*, HindSiliguri-Regular*,
    HindSiliguri-Regular*, NotoSansBengali*, NotoSansBengali-Regular*,
    LiberationSerif*, LiberationSerif-Regular*, LiberationSans-*, Carlito*, C059*, texgyre*-regular*,
    sahadeva*, nakula*, tiro-devanagari*, NotoSerifDevanagari*, chandas*, Amiri-Regular*, NotoNaskh*]
  texts: ["{root}/text", "{root}/text-other"]
  hand_letters: "{root}/hand-letters"
  backgrounds: ["{root}/train/no-text"]
  exclude:
    # Kept out of training, to measure on.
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
