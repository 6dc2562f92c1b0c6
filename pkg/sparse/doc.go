// Package sparse factorises sparse symmetric positive definite matrices, such as the
// precision matrices of Gaussian fields on a mesh.
//
// [Analyze] does the work that depends on the [Pattern] alone, once. A [Factor] then
// takes any number of matrices with that pattern, and gives their log-determinants,
// solves with many right-hand sides, draws from N(0, A⁻¹), and the entries of A⁻¹ on the
// pattern. Results do not depend on the number of threads, to the bit.
//
// # Method
//
// Rows are ordered by nested dissection, and each separator is a supernode. Its rows are
// grouped in eights that the same descendants touch, so the Cholesky factor is a sparse
// matrix of dense 8×8 tiles. That stores some zeros, but every update goes from whole
// tiles to whole tiles in vector registers, with nothing to pack or scatter.
// The factorisation is left-looking; the inverse is Takahashi's recursion.
package sparse
