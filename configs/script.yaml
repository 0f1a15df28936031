# The script classifier, from random weights. See docs/training.md.
kind: script
seed_everything: 1
schedule:
  samples: 3_000_000
  batch_size: 64
  gpu_batch_size: 256
trainer:
  default_root_dir: checkpoints/runs/script
  val_check_interval: 2000
model:
  size: [32, 96]
  shape:
    width: 16
  optimization:
    learning_rate: 0.0015
    hold: 0.25
    freeze_norms_after: 0.9
data:
  real_share: [0.3, 0.42]
  sets:
    "{root}/train/words-scene": 2.4
    "{root}/train/words-print": 1.5
    "{root}/train/words-english": 0.8
    "{root}/train/words-english-more": 1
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
