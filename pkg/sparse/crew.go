package sparse

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ozonemap/ozonemap/internal/kernel"
)

// job is the work on one panel. It writes to that panel's part of the result alone, and
// sums in a fixed order, so the result does not depend on who does it or when.
type job func(*worker, *panel)

// worker is one goroutine's view of a Factor.
type worker struct {
	*Factor
	scratch []kernel.Tile
	places  []int32
	start   func() // kept, so that starting the goroutine allocates nothing
}

// crew runs a job over the tree of panels. Its goroutines live only as long as one sweep.
type crew struct {
	factor  *Factor
	workers []*worker
	threads int

	job     job
	loop    func(*crew, *worker)
	running sync.WaitGroup

	mutex   sync.Mutex
	changed sync.Cond
	claimed int           // tasks taken so far
	done    []atomic.Bool // by panel, going up
	ready   []int         // tasks whose parent is done, ascending, going down
}

func (c *crew) init(f *Factor) {
	c.factor, c.changed.L = f, &c.mutex
	c.done, c.ready = make([]atomic.Bool, len(f.panels)), make([]int, 0, len(f.plan.tasks))
	c.resize(1)
}

func (c *crew) resize(threads int) {
	c.threads = min(threads, len(c.factor.plan.tasks))
	for len(c.workers) < c.threads {
		w := &worker{Factor: c.factor}
		w.start = func() {
			defer c.running.Done()
			c.loop(c, w)
		}
		c.workers = append(c.workers, w)
	}
}

// upward starts each panel's job after those of its descendants have started. The job must
// await each before it reads its result, so a chain of panels runs as a pipeline.
func (c *crew) upward(j job) {
	if c.threads == 1 {
		for i := range c.factor.panels {
			j(c.workers[0], &c.factor.panels[i])
		}
		return
	}
	clear(c.done)
	c.run(j, (*crew).climb)
}

// downward starts each panel's job after its parent's has ended.
func (c *crew) downward(j job) {
	if c.threads == 1 {
		for i := len(c.factor.panels) - 1; i >= 0; i-- {
			j(c.workers[0], &c.factor.panels[i])
		}
		return
	}
	c.release(c.factor.plan.roots)
	c.run(j, (*crew).descend)
}

func (c *crew) run(j job, loop func(*crew, *worker)) {
	c.job, c.loop, c.claimed = j, loop, 0
	c.running.Add(c.threads - 1)
	for _, w := range c.workers[1:c.threads] {
		go w.start()
	}
	loop(c, c.workers[0])
	c.running.Wait()
}

// await returns once the upward job has ended for a panel.
func (c *crew) await(panel int32) {
	if c.threads == 1 || c.done[panel].Load() {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for !c.done[panel].Load() {
		c.changed.Wait()
	}
}

// climb takes tasks in the plan's order. It waits only for tasks already taken, so never for ever.
func (c *crew) climb(w *worker) {
	for {
		c.mutex.Lock()
		c.changed.Broadcast() // for the task that this worker has just ended
		next := c.claimed
		c.claimed++
		c.mutex.Unlock()
		if next >= len(w.plan.tasks) {
			return
		}
		for t := w.plan.tasks[next]; t.begin < t.end; t.begin++ {
			c.job(w, &w.panels[t.begin])
			c.done[t.begin].Store(true)
		}
	}
}

func (c *crew) descend(w *worker) {
	for t := c.takeReady(); t != nil; t = c.takeReady() {
		for i := t.end - 1; i >= t.begin; i-- {
			c.job(w, &w.panels[i])
		}
		c.release(t.children)
	}
}

// takeReady waits for a task and returns the one with the most work under it, or nil if all are taken.
func (c *crew) takeReady() *task {
	tasks := c.factor.plan.tasks
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for len(c.ready) == 0 {
		if c.claimed == len(tasks) {
			return nil
		}
		c.changed.Wait()
	}
	last := len(c.ready) - 1
	t := &tasks[c.ready[last]]
	c.ready, c.claimed = c.ready[:last], c.claimed+1
	return t
}

func (c *crew) release(tasks []int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.ready = append(c.ready, tasks...)
	slices.Sort(c.ready)
	c.changed.Broadcast()
}
