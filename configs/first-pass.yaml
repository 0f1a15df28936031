# The small recognizer that reads pages first, distilled from the large one. See docs/training.md.
kind: first-pass
seed_everything: 1
schedule:
  samples: 1_500_000
  batch_size: 40
  gpu_batch_size: 320
trainer:
  default_root_dir: checkpoints/runs/first-pass
  val_check_interval: 2000
model:
  shape:
    height: 32
    widths: [16, 32, 80]
    blocks: [0, 0, 1]
    sequence_width: 160
    sequence_blocks: 2
    context: [2]
  optimization:
    learning_rate: 0.004
    hold: 0.15
    output_pace: 3
    freeze_norms_after: 0.9
data:
  line_share: 0.6
  special_share: 0.12
  real_share: [0.3, 0.45]
  sets:
    "{root}/train/pages-news": 3
    "{root}/train/pages-school": 1.5
    "{root}/train/words-print": 0.4
    "{root}/train/pages-hand": 0.1
    "{root}/train/lines-typeset": 0.2
    "{root}/train/lines-devanagari": 0.1
  validation: ["{root}/dev/pages-office"]
  fonts: ["{root}/fonts"]
  book_fonts: [Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, Kalpurush*, NotoSerifBengali*,
    solaimanlipi-normal*, solaimanlipi-normal*, bangla.ttf, akaash*, Ekushey-Lal-Sabuj*, siyam-rupali*,
    HindSiliguri*, HindSiliguri-Regular*, NotoSansBengali*, NotoSansBengali-Regular*,
    LiberationSerif*, LiberationSerif-Regular*, LiberationSans-*, Carlito*, C059*, texgyre*-regular*,
    DejaVuSans.ttf, OpenSans-Regular*, sahadeva*, tiro-devanagari*, NotoSerifDevanagari*]
  texts: ["{root}/text", "{root}/text-other"]
  hand_letters: "{root}/hand-letters"
  backgrounds: ["{root}/train/no-text"]
  # As in reader.yaml.
  exclude: [adorsho-lipi*, sagar*, "*PaglaDashu*", Caladea*, Gentium*, D050000L*, StandardSymbols*,
    "*Math*", MitraMono*, "*Charyapad*"]
