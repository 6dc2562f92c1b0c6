// Package spde fits, kriges and simulates Gaussian random fields given by nested stochastic
// partial differential equations (Bolin and Lindgren 2011, doi:10.1214/10-AOAS383):
//
//	∏ (κᵢ² − Δ)^(αᵢ/2) Z₀ = white noise,   Z = ∏ (bᵢ + Bᵢ·∇) Z₀,   y = mean + Z + noise.
//
// A [Space] holds linear finite elements on a triangulated sphere or plane region. [Data] reduce
// observations to statistics per triangle, after which no step's cost depends on their number.
// A [Model] writes each of κ², b, B, the noise and the mean as a sum of [Basis] functions. [Fit]
// finds their coefficients with exact gradients, [Climb] does so for the paper's ladder of
// models, and a [Posterior] gives kriged values, exact standard errors and conditional draws.
//
// Results are the same, bit for bit, on any number of threads.
package spde
