# The recognizer (CNN + CTC), as shipped. See docs/training.md.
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
# Later runs, for --stage. Each changes the one before. See checkpoints/README.md.
stages:
  self-training:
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
  self-training-2:
    trainer:
      max_steps: 4700
    model:
      optimization:
        learning_rate: 0.0006
    data:
      seed: 2
      line_share: 0.27
  self-training-3:
    seed_everything: 3
    trainer:
      max_steps: 7000
      val_check_interval: 3000
    model:
      optimization:
        learning_rate: 0.0006
        freeze_norms_after: 0.8
    data:
      seed: 3
      line_share: 0.27
      real_share: [0.27, 0.33]
  # Gradient noise limits the recognizer by now, so a step takes four batches.
  large-steps:
    seed_everything: 4
    trainer:
      devices: 2
      accumulate_grad_batches: 2
      max_steps: 10300
      val_check_interval: 2000
    model:
      tempering: 2
      optimization:
        learning_rate: 0.0008
        hold: 0.05
        freeze_norms_after: 0.6
    data:
      seed: 4
      line_share: 0.25
      real_share: [0.27, 0.33]
  mining:
    seed_everything: 5
    trainer:
      max_steps: 5100
      val_check_interval: 2000
    model:
      optimization:
        learning_rate: 0.00045
        hold: 0.05
        freeze_norms_after: 0
    data:
      seed: 5
      mining: models
      real_share: [0.25, 0.3]
      sets:
        relabelled/train/words-scene: 2.4
        relabelled/train/words-print: 1
        "{root}/train/words-english": 1.7
        "{root}/train/words-english-more": 2.6
        relabelled/train/words-scripts: 2.3
        relabelled/train/words-chinese: 0.4
        "{root}/train/words-not-text": 0.2
        "{root}/train/masks-scene": 0.35
        "{root}/train/scenes-street": 1
        "{root}/train/scenes-digital": 0.25
        relabelled/train/scenes-india: 0.9
        relabelled/train/scenes-posters: 0.12
        "{root}/train/pages-hand": 1.3
        relabelled/unlabelled/pages-hand: 1.7
        "{root}/train/glyphs-hand": 0.4
        "{root}/train/lines-hand": 0.06
        "{root}/train/lines-typeset": 0.12
        "{root}/train/lines-devanagari": 0.5
        "{root}/train/lines-arabic": 0.06
        pseudo-labels/hand: 2.2
        pseudo-labels/signs: 1.2
        pseudo-labels/office: 0.3
  signs-and-links:
    seed_everything: 6
    trainer:
      max_steps: 1800
    model:
      optimization:
        learning_rate: 0.00022
    data:
      seed: 6
  schoolbooks-and-forms:
    seed_everything: 7
    trainer:
      max_steps: 1500
      val_check_interval: 500
    model:
      # A new symbol costs many nats at first, and strong tempering would keep it from being learnt.
      tempering: 0.6
      optimization:
        learning_rate: 0.0005
        hold: 0.15
        warmup_steps: 30
        output_pace: 6
    data:
      seed: 7
      batch_size: 64
      special_share: 0.27
      line_share: 0.22
      real_share: [0.3, 0.33]
      sets:
        relabelled/train/words-scene: 2
        relabelled/train/words-print: 0.8
        "{root}/train/words-english": 1.4
        "{root}/train/words-english-more": 2.1
        relabelled/train/words-scripts: 1.9
        relabelled/train/words-chinese: 0.35
        "{root}/train/words-not-text": 0.2
        "{root}/train/masks-scene": 0.3
        "{root}/train/scenes-street": 0.8
        "{root}/train/scenes-digital": 0.2
        relabelled/train/scenes-india: 0.8
        relabelled/train/scenes-posters: 0.1
        "{root}/train/pages-hand": 1.3
        relabelled/unlabelled/pages-hand: 1.7
        "{root}/train/glyphs-hand": 0.3
        "{root}/train/lines-hand": 0.06
        "{root}/train/lines-typeset": 0.1
        "{root}/train/lines-devanagari": 0.45
        "{root}/train/lines-arabic": 0.06
        "{root}/train/lines-plates": 0.3
        relabelled/unlabelled/pages-hand-more: 2
        relabelled/unlabelled/pages-school: 1.7
        relabelled/train/pages-school: 0.3
        matched/covers: 3
        matched/news: 0.3
        pseudo-labels/hand: 2.6
        pseudo-labels/signs: 1
        pseudo-labels/office: 0.3
  # Signs and Devanagari get back the share that the new symbols took, and the new symbols settle.
  settling:
    seed_everything: 8
    trainer:
      devices: 1
      accumulate_grad_batches: 4
      max_steps: 560
    model:
      tempering: 1.5
      optimization:
        learning_rate: 0.00025
        hold: 0.05
        output_pace: 3
    data:
      seed: 8
      special_share: 0.15
      sets:
        relabelled/train/words-scene: 2.8
        relabelled/train/words-print: 0.9
        "{root}/train/words-english": 1.5
        "{root}/train/words-english-more": 2.3
        relabelled/train/words-scripts: 2.5
        relabelled/train/words-chinese: 0.5
        "{root}/train/words-not-text": 0.2
        "{root}/train/masks-scene": 0.3
        "{root}/train/scenes-street": 0.9
        "{root}/train/scenes-digital": 0.2
        relabelled/train/scenes-india: 1.3
        relabelled/train/scenes-posters: 0.15
        "{root}/train/pages-hand": 1.3
        relabelled/unlabelled/pages-hand: 1.7
        "{root}/train/glyphs-hand": 0.3
        "{root}/train/lines-hand": 0.06
        "{root}/train/lines-typeset": 0.14
        "{root}/train/lines-devanagari": 0.65
        "{root}/train/lines-arabic": 0.06
        "{root}/train/lines-plates": 0.15
        relabelled/unlabelled/pages-hand-more: 1.8
        relabelled/unlabelled/pages-school: 0.9
        relabelled/train/pages-school: 0.15
        matched/covers: 2.6
        matched/news: 0.3
        pseudo-labels/hand: 2.4
        pseudo-labels/signs: 1.5
        pseudo-labels/office: 0.3
