# The MLP of --method projection, as shipped. See docs/classical.md.
kind: projection
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/projection
  max_steps: 3000
model:
  hidden: [384, 256]
  dropout: 0.15
  optimization:
    method: adam
    learning_rate: 0.003
    hold: 0.2
  classes:
    lower: >-
      _ ু ূ ৃ
    middle: >-
      ! % ' ( ) + , - . / : ; ? _ । ং ঃ অ আ ঈ ঊ ঋ এ এ+~ ও ক ক্ট ক্ত ক্র ক্ল ক্ষ ক্স খ গ গ+~ গ+ু গ্ন
      গ্র ঘ ঙ ঙ্গ চ চ্চ চ্ছ ছ জ জ্ঞ জ্ব ঝ ঞ ঞ্চ ঞ্জ ট ট্র ঠ ড ড় ঢ ঢ় ণ ণ+~ ণ্ট ণ্ড ণ্ণ ত ত্ত ত্ত্ব
      ত্ব ত্র থ দ দ্দ দ্ধ দ্ব দ্র ধ ধ্ব ন ন+~ ন্ট ন্ঠ ন্ড ন্ত ন্ত+ু ন্ত্র ন্দ ন্দ্র ন্ধ ন্ন ন্ম ন্স
      প প+~ প্ত প্র প্ল ফ ফ্র ব ব্র ব্ল ভ ম ম+~ ম্ন ম্প ম্ব ম্ম ম্র য য় য়+~ র র+ু র+ূ ল ল+~ ল্ ল্ড
      ল্প ল্ল শ শ+~ শ+ু শ্চ শ্ব শ্র ষ ষ্ট ষ্ঠ ষ্ণ ষ্প স স্ক স্ট স্ত স্থ স্প স্ব স্ম হ হ+ু হ+ৃ া া+র
      ে ে+ক ে+খ ে+গ+~ ে+ছ ে+ড় ে+ত ে+থ ে+দ ে+ন ে+প ে+ব ে+ভ ে+ম ে+য় ে+র ে+ল ে+স ্য ৎ ০ ১ ২ ৩ ৪ ৫ ৬ ৭
      ৮ ৯ ৳ —
    upper: >-
      ' ^ ^+র্ _ ঁ র্ ি ি+^ ি+র্ ী ৈ ৗ
data:
  batch_size: 512
  stock: 220000
  fonts: ["{root}/fonts"]
  texts: ["{root}/text"]
  exclude:
    # Held out of training, for evaluation.
    - adorsho-lipi*
    - sagar*
    - "*PaglaDashu*"
    # Spelling that is no longer used, and fonts that misplace signs or break the matra.
    - "*Charyapad*"
    - Ekushey_Azad*
    - Ekushey_Durga*
    - MitraMono*
