# The linear SVM of --method edge-roi, as shipped. See docs/classical.md.
kind: edge-roi
seed_everything: 1
trainer:
  default_root_dir: checkpoints/runs/edge-roi
  max_steps: 2000
model:
  penalty: 0.00002
  optimization:
    method: adam
    learning_rate: 0.01
    hold: 0.2
  classes:
    whole: >-
      ! # % ' ( ) * + , - . / : ; ? [ ] _ । ঁ ং ঃ অ আ ই ঈ উ ঊ ঋ এ ঐ ও ঔ ক ক+~ ক+র্ ক+ু ক+ৃ ক্ত ক্র
      ক্ল ক্ষ ক্স খ গ গ+~ গ+ু গ্ন গ্র ঘ ঙ ঙ্ক ঙ্গ চ চ+ু চ্চ চ্ছ ছ ছ+ু জ জ+র্ জ্ঞ জ্ব ঝ ঞ ঞ্চ ঞ্জ ট
      ট+র্ ট+ু ঠ ড ড+র্ ড় ঢ ঢ় ণ ণ+~ ণ্ড ত ত+র্ ত+ু ত+ৃ ত্ক ত্ত ত্ত্ব ত্ব ত্ম ত্র থ থ+র্ দ দ+ু
      দ+ু+ই দ+ৃ দ্দ দ্ধ দ্ব দ্র ধ ধ্ব ন ন+~ ন+ী ন+ু ন্ট ন্ড ন্ত ন্ত+ু ন্ত্র ন্দ ন্দ্র ন্ধ ন্ন ন্ম
      ন্স প প+~ প+ু প+ূ প+ৃ প্ত প্র প্ল ফ ফ+ু ফ্র ব ব+ঁ ব+র্ ব+ু ব+ৃ ব্ধ ভ ভ+ু ভ+ূ ম ম+~ ম+র্ ম+ু
      ম্প ম্ব ম্র য য+র্ য় য়+~ র র+ী র+ু র+ূ র্ ল ল+~ ল+ু ল্ড ল্প ল্ল শ শ+~ শ+ু শ্চ শ্ব শ্র ষ ষ্ট
      ষ্ঠ স স+ু স+ূ স্ক স্ট স্ত স্থ স্প স্ব স্ম হ হ+ু হ+ৃ া া+ঁ া+র্ ি ি+ক ি+ছ ি+জ ি+ট ি+ঠ ি+ড় ি+ত
      ি+দ ি+ন ি+ব ি+ভ ি+ম ি+র ি+ল ি+স ি+হ ী ে ে+ক ে+ছ ে+জ ে+ট ে+ত ে+দ ে+ন ে+ব ে+ম ে+য ে+য় ে+র ে+ল
      ে+স ৈ ্য ৎ ৗ ০ ১ ২ ৩ ৪ ৫ ৬ ৭ ৮ ৯ ৳ —
data:
  batch_size: 512
  stock: 110000
  fonts: ["{root}/fonts"]
  texts: ["{root}/text"]
  backgrounds: ["{root}/train/no-text"]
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
