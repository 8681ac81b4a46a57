n_realisations: 100
n_placements: 8
n_swept: 3
sweep_all: true
steps_per_ms: 100
