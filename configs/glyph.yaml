# The CNN of --mode glyph, as shipped. See docs/classical.md.
kind: glyph
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/glyph
  max_steps: 7000
model:
  shape:
    widths: [16, 48, 80, 112]
    depths: [1, 1, 2, 1]
  optimization:
    learning_rate: 0.004
    hold: 0.3
  classes: >-
    ০ ১ ২ ৩ ৪ ৫ ৬ ৭ ৮ ৯ অ আ ই ঈ উ ঊ ঋ এ ঐ ও ঔ ক খ গ ঘ ঙ চ ছ জ ঝ ঞ ট ঠ ড ঢ ণ ত থ দ ধ ন প ফ ব ভ ম য র
    ল শ ষ স হ ড় ঢ় য় ৎ ং ঃ ঁ ক্ষ প্র ত্র ক্র গ্র দ্র ন্ত ন্দ ন্ধ ন্ন স্ত স্থ স্ব ষ্ট ঙ্গ জ্ঞ চ্ছ
    ক্ত দ্ধ ত্ত ম্প ল্ল ট্ট ট্র ঞ্জ
data:
  batch_size: 128
  stock: 140000
  fonts: ["{root}/fonts"]
  backgrounds: ["{root}/train/no-text"]
  exclude:
    # Held out of training, for evaluation.
    - adorsho-lipi*
    - sagar*
    - "*PaglaDashu*"
