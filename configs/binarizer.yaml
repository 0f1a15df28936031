# The text detector and binarizer, from random weights. See docs/training.md.
kind: binarizer
seed_everything: 1
schedule:
  samples: 800_000
  batch_size: 10
  gpu_batch_size: 32
trainer:
  default_root_dir: checkpoints/runs/binarizer
  val_check_interval: 2000
model:
  shape:
    widths: [4, 16, 32, 64, 96, 96]
    blocks: [0, 1, 1, 1, 1]
  optimization:
    learning_rate: 0.0015
    hold: 0.3
    freeze_norms_after: 0.88
data:
  size: [256, 256]
  real_share: [0.4, 0.55]
  document_share: 0.45
  print_share: 0.35
  sets:
    "{root}/train/scenes-india": 3.6
    "{root}/train/masks-scene": 2.3
    "{root}/train/masks-document": 1.9
    "{root}/train/scenes-street": 1.4
    "{root}/train/scenes-digital": 0.4
    "{root}/train/scenes-posters": 0.6
    "{root}/train/pages-hand": 1.0
    "{root}/train/no-text": 0.8
  augmentations:
    - {__class_fullname__: Illumination, intensity_range: [0.05, 0.2], p: 0.12}
    - {__class_fullname__: RandomBrightnessContrast, brightness_limit: 0.15, contrast_limit: [-0.5, 0.2], p: 0.15}
    - {__class_fullname__: RandomGamma, gamma_limit: [60, 160], p: 0.1}
    - {__class_fullname__: HueSaturationValue, hue_shift_limit: 90, sat_shift_limit: [-60, 20], val_shift_limit: 0, p: 0.1}
    - {__class_fullname__: ToGray, p: 0.05}
    - {__class_fullname__: GaussianBlur, sigma_limit: [0.4, 1.2], p: 0.18}
    - {__class_fullname__: MotionBlur, blur_limit: [3, 5], allow_shifted: false, p: 0.05}
    - {__class_fullname__: Downscale, scale_range: [0.6, 0.9], interpolation_pair: {downscale: 3, upscale: 1}, p: 0.12}
    - {__class_fullname__: Sharpen, p: 0.08}
    - {__class_fullname__: GaussNoise, std_range: [0.005, 0.04], per_channel: false, p: 0.22}
    - {__class_fullname__: ImageCompression, quality_range: [25, 90], p: 0.2}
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
