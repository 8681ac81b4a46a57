steps_per_ms: 100
n_sets: 16
n_mass_sets: 3
delay_spacing: 4
n_band_sets: 5
long_trials: 1000
n_batches: 10
