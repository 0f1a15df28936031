# The recognizer (CNN + CTC), from random weights. See docs/training.md.
kind: reader
seed_everything: 1
schedule:
  samples: 8_000_000
  batch_size: 80
  gpu_batch_size: 320
trainer:
  default_root_dir: checkpoints/runs/reader
  val_check_interval: 2000
model:
  shape:
    height: 32
    widths: [32, 64, 128]
    blocks: [0, 1, 1]
    sequence_width: 256
    sequence_blocks: 3
    context: [2, 6]
  # Stronger tempering would keep rare symbols from being learnt.
  tempering: 0.6
  optimization:
    learning_rate: 0.0015
    hold: 0.2
    output_pace: 3
    freeze_norms_after: 0.8
data:
  line_share: 0.24
  real_share: [0.2, 0.3]
  # A line costs about four words, so sets of lines weigh less.
  sets: &sets
    "{root}/train/words-scene": 2.6
    "{root}/train/words-print": 1
    "{root}/train/words-english": 1.5
    "{root}/train/words-english-more": 2.3
    "{root}/train/words-scripts": 2
    "{root}/train/words-chinese": 0.4
    "{root}/train/words-not-text": 0.2
    "{root}/train/masks-scene": 0.3
    "{root}/train/scenes-street": 0.9
    "{root}/train/scenes-digital": 0.25
    "{root}/train/pages-hand": 1.6
    "{root}/train/glyphs-hand": 0.4
    "{root}/train/lines-hand": 0.06
    "{root}/train/lines-typeset": 0.12
    "{root}/train/lines-devanagari": 0.6
    "{root}/train/lines-arabic": 0.06
    "{root}/train/lines-plates": 0.15
  augmentations:
    - {__class_fullname__: Illumination, intensity_range: [0.05, 0.2], p: 0.18}
    - {__class_fullname__: RandomBrightnessContrast, brightness_limit: 0.15, contrast_limit: [-0.5, 0.2], p: 0.2}
    - {__class_fullname__: RandomGamma, gamma_limit: [60, 160], p: 0.1}
    - {__class_fullname__: HueSaturationValue, hue_shift_limit: 90, sat_shift_limit: [-60, 20], val_shift_limit: 0, p: 0.1}
    - {__class_fullname__: ToGray, p: 0.05}
    - {__class_fullname__: GaussianBlur, sigma_limit: [0.4, 1.2], p: 0.25}
    - {__class_fullname__: MotionBlur, blur_limit: [3, 5], allow_shifted: false, p: 0.05}
    - {__class_fullname__: Downscale, scale_range: [0.6, 0.9], interpolation_pair: {downscale: 3, upscale: 1}, p: 0.12}
    - {__class_fullname__: Sharpen, p: 0.08}
    - {__class_fullname__: GaussNoise, std_range: [0.005, 0.04], per_channel: false, p: 0.3}
    - {__class_fullname__: ImageCompression, quality_range: [25, 90], p: 0.28}
  validation: ["{root}/dev/words-scene", "{root}/dev/words-signboards", "{root}/dev/words-hand"]
  fonts: ["{root}/fonts"]
  # Likhan has the ligatures of foundry type, so it is listed twice to be drawn more often.
  # Hind Siliguri is common on the web, and its ১ is like no other.
  book_fonts: [Likhan*, Likhan*, Hoogli*, tiro-bangla-regular*, Kalpurush*, NotoSerifBengali*,
    solaimanlipi-normal*, bangla.ttf, akaash*, Ekushey-Lal-Sabuj*, Ekushey_Durga*, siyam-rupali*,
    HindSiliguri*, HindSiliguri*, HindSiliguri*, HindSiliguri-Regular*, HindSiliguri-Regular*,
    HindSiliguri-Regular*, NotoSansBengali*, NotoSansBengali-Regular*,
    LiberationSerif*, LiberationSerif-Regular*, LiberationSans-*, Carlito*, C059*, texgyre*-regular*,
    STIX*, doto*, cmunrm*, DejaVuSans.ttf, OpenSans-Regular*,
    sahadeva*, nakula*, tiro-devanagari*, NotoSerifDevanagari*, chandas*, Amiri-Regular*, NotoNaskh*]
  texts: ["{root}/text", "{root}/text-other"]
  hand_letters: "{root}/hand-letters"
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
stages:
  # Goes on from that run, by --init, with the set that `dafnet pseudolabel --out pseudo-labels` wrote.
  self-training:
    seed_everything: 2
    schedule:
      samples: 3_000_000
    trainer:
      default_root_dir: checkpoints/runs/reader-self-training
    model:
      tempering: 1.5
      optimization:
        learning_rate: 0.0004
        hold: 0.05
        freeze_norms_after: 0.5
    data:
      seed: 2
      real_share: [0.3, 0.33]
      sets:
        <<: *sets
        pseudo-labels: 4
