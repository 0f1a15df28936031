kind: reader
seed_everything: 1
trainer: {accelerator: cpu, precision: 32-true, max_steps: 1, limit_val_batches: 1, default_root_dir: runs/reader}
model:
  shape: {widths: [4, 4, 4], blocks: [0, 0, 0], sequence_width: 4, sequence_blocks: 1, context: [2], line_stretch: 1.1}
  optimization: {learning_rate: 0.001, output_pace: 3}
data:
  batch_size: 2
  sets: {"{root}/train/words-scene": 1}
stages:
  slower:
    model: {tempering: 2, optimization: {learning_rate: 0.0004}}
    data:
      sets: {"{root}/train/words-print": 2}
  longer:
    trainer: {max_steps: 2}
    data: {seed: 3}
