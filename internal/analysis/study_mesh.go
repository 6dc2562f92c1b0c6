package analysis

import (
	"context"
	"fmt"
	"slices"
)

// MeshStudyOptions say what StudyMeshes does.
type MeshStudyOptions struct {
	Model  string // one of the ladder; empty for the selected one
	Meshes []int  // frequencies; the ladder's own is added
}

// Validate returns an error that names the first option that is out of range.
func (o MeshStudyOptions) Validate() error {
	for _, mesh := range o.Meshes {
		if mesh < MinMesh || mesh > MaxMesh {
			return fmt.Errorf("mesh %d is outside %d to %d", mesh, MinMesh, MaxMesh)
		}
	}
	return checkStudied(o.Model)
}

// MeshStudy shows how a model's estimates depend on the mesh.
type MeshStudy struct {
	Model        string `json:"model"`
	Observations int    `json:"observations"`
	// Reference is the mesh of the day's ladder, and Coefficients are those on it.
	Reference    int                  `json:"reference_mesh"`
	Coefficients []StudiedCoefficient `json:"coefficients"`
	Meshes       []MeshEstimate       `json:"meshes"` // coarsest first
}

// MeshEstimate is the model fitted on one mesh.
type MeshEstimate struct {
	Mesh      int       `json:"mesh"`
	Nodes     int       `json:"nodes"`
	LogLik    float64   `json:"loglik"`
	Mean      float64   `json:"mean"`
	Sigma     float64   `json:"sigma"`
	Converged bool      `json:"converged"`
	Values    []float64 `json:"values"` // in the order of the study's Coefficients
}

// StudyMeshes fits one model on several meshes. It works outward from the ladder's mesh, and
// starts each search from its neighbour's optimum.
func StudyMeshes(ctx context.Context, obs []Observation, fit *Fit, options MeshStudyOptions, rt Runtime) (*MeshStudy, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	reference, err := fit.studied(ctx, obs, options.Model, rt)
	if err != nil {
		return nil, err
	}
	meshes := slices.Compact(slices.Sorted(slices.Values(append([]int{reference.mesh}, options.Meshes...))))
	s := &MeshStudy{
		Model: reference.Model.Name, Observations: reference.Observations, Reference: reference.mesh,
		Meshes: make([]MeshEstimate, len(meshes)),
	}
	if s.Coefficients, _, err = reference.coefficients(ctx, rt); err != nil {
		return nil, err
	}
	first, sample := slices.Index(meshes, reference.mesh), fit.sample(obs)
	s.Meshes[first] = reference.estimate()
	for _, step := range []int{-1, 1} {
		o := reference
		for i := first + step; 0 <= i && i < len(meshes); i += step {
			if o, err = sample.optimumNear(ctx, o.Model, o.Parameters, meshes[i], rt); err != nil {
				return nil, err
			}
			s.Meshes[i] = o.estimate()
		}
	}
	return s, nil
}

func (o optimum) estimate() MeshEstimate {
	m := record(o.Result, o.mesh)
	e := MeshEstimate{
		Mesh: o.mesh, Nodes: 10*o.mesh*o.mesh + 2, LogLik: m.LogLik, Mean: m.Mean, Sigma: m.Sigma, Converged: m.Converged,
	}
	for _, term := range o.Model.Terms() {
		e.Values = append(e.Values, o.Parameters[term])
	}
	return e
}
