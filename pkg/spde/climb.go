package spde

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync/atomic"
)

// ClimbOptions control [Climb]. The zero value is usable.
type ClimbOptions struct {
	// Threads bounds the cores used; 0 means all.
	Threads int
	// Fitted, if set, is called with each result as it comes, one call at a time.
	Fitted func(*Result)
}

// Climb fits rungs to data on the unit sphere, and returns their results in the same order.
// Each starts from the best fit nested in it, so none ends below a model that it contains.
// Rungs that do not depend on each other are fitted side by side.
func Climb(ctx context.Context, data *Data, rungs []Rung, options ClimbOptions) ([]*Result, error) {
	c := climb{data: data, tasks: plan(rungs), threads: usable(options.Threads)}
	results := make([]*Result, len(rungs))
	err := c.run(ctx, func(t *task) {
		for i, r := range rungs {
			if !same(r, t.rung) {
				continue
			}
			result := *t.result
			result.Model.Name, result.Parameters = r.Name, maps.Clone(result.Parameters)
			results[i] = &result
			if options.Fitted != nil {
				options.Fitted(&result)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

func same(r, other Rung) bool { return r.Contains(other) && other.Contains(r) }

// task is the fit of one distinct model.
type task struct {
	rung    Rung
	nested  []*task
	urgency int // the work on the longest path from here to the top of the ladder
	started bool
	result  *Result
}

// plan returns the tasks for the rungs and for the stationary model that all start from, most urgent first.
func plan(rungs []Rung) []*task {
	var tasks []*task
	for _, r := range append(Ladder()[:1], rungs...) {
		if !slices.ContainsFunc(tasks, func(t *task) bool { return same(r, t.rung) }) {
			tasks = append(tasks, &task{rung: r})
		}
	}
	size := func(t *task) int { return len(t.rung.Model().Terms()) }
	slices.SortStableFunc(tasks, func(a, b *task) int { return size(b) - size(a) })
	for i, t := range tasks {
		for _, larger := range tasks[:i] {
			if larger.rung.Contains(t.rung) {
				larger.nested = append(larger.nested, t)
				t.urgency = max(t.urgency, larger.urgency)
			}
		}
		const stepCost = 50 // of the factorisation, in units of one coefficient's share of a step
		t.urgency += size(t) + stepCost*(1+2*min(t.rung.Vector, 1))
	}
	slices.SortStableFunc(tasks, func(a, b *task) int { return b.urgency - a.urgency })
	return tasks
}

func (t *task) ready() bool {
	return !t.started && !slices.ContainsFunc(t.nested, func(n *task) bool { return n.result == nil })
}

// start returns the best fit nested in the task, or a guess from the spread of the data.
func (t *task) start(data *Data) Parameters {
	if len(t.nested) > 0 {
		return slices.MaxFunc(t.nested, byLikelihood).result.Parameters
	}
	// The field's variance is about b²/(4πκ²), and Y₀₀ is 1/√(4π).
	const kappa, noiseShare = 3, 0.1
	spread, root := data.spread(), math.Sqrt(4*math.Pi)
	return Parameters{
		{Field: FieldLogKappa2}: root * math.Log(kappa*kappa),
		{Field: FieldLogB}:      root * math.Log(root*kappa*spread),
		{Field: FieldLogSigma}:  math.Log(noiseShare * spread),
	}
}

// hunch returns the best nested fit with κ² taken from the nested fit that has most of it, or nil.
// κ² creeps to its optimum over dozens of steps, and these are then taken only once. A κ² of
// order one is not passed on: its single patch moves elsewhere once there is a vector field.
func (t *task) hunch() Parameters {
	if len(t.nested) == 0 {
		return nil
	}
	best := slices.MaxFunc(t.nested, byLikelihood)
	donor := slices.MaxFunc(t.nested, func(a, b *task) int { return cmp.Or(a.rung.Kappa-b.rung.Kappa, byLikelihood(a, b)) })
	if donor.rung.Kappa <= max(best.rung.Kappa, 1) {
		return nil
	}
	hunch := maps.Clone(best.result.Parameters)
	maps.DeleteFunc(hunch, func(term Term, _ float64) bool { return term.Field == FieldLogKappa2 })
	for term, value := range donor.result.Parameters {
		if term.Field == FieldLogKappa2 {
			hunch[term] = value
		}
	}
	return hunch
}

func byLikelihood(a, b *task) int { return cmp.Compare(a.result.LogLikelihood, b.result.LogLikelihood) }

type climb struct {
	data    *Data
	tasks   []*task
	threads int
	running atomic.Int32
}

// share is the number of cores for each running fit. It grows as the ladder narrows.
func (c *climb) share() int { return max(c.threads/int(c.running.Load()), 1) }

// run starts tasks as they become ready, and returns when none is running.
func (c *climb) run(ctx context.Context, finished func(*task)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	type outcome struct {
		task   *task
		result *Result
		err    error
	}
	outcomes := make(chan outcome)
	for {
		for _, t := range c.tasks {
			if t.ready() && int(c.running.Load()) < c.threads && ctx.Err() == nil {
				t.started = true
				c.running.Add(1)
				options, hunch := FitOptions{Start: t.start(c.data)}, t.hunch()
				go func() {
					result, err := fit(ctx, c.data, t.rung.Model(), options, hunch, c.share)
					outcomes <- outcome{t, result, err}
				}()
			}
		}
		if c.running.Load() == 0 {
			return context.Cause(ctx)
		}
		o := <-outcomes
		c.running.Add(-1)
		if o.err != nil {
			cancel(fmt.Errorf("model %s: %w", o.task.rung.Name, o.err))
			continue
		}
		o.task.result = o.result
		finished(o.task)
	}
}
