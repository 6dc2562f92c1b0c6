// Day times whole days, from files to map, against the project's speed and memory targets.
//
//	go run ./bench/day [flags]
//
// Times are given in T: CHOLMOD's time to factorise the posterior precision on mesh 30, which
// bench/solver measures in the same run. It exits with 1 on a miss. Run it on an idle machine.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

func main() {
	orbits := flag.String("orbits", filepath.Join("..", "shared", "data", "toms-l2-simulated"), "`folder` with a day of orbit files")
	growth := flag.Bool("growth", false, "also time map meshes 30, 60, 90 and 120")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*orbits, *growth); err != nil {
		log.Fatal(err)
	}
}

func run(orbits string, growth bool) (err error) {
	b := &bench{}
	if b.folder, err = os.MkdirTemp("", "ozonemap-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.folder)) }()
	if err := b.setUp(); err != nil {
		return err
	}
	fmt.Printf("T = %.1f ms\n%-42s %9s %9s %8s %8s  %s\n", 1000*b.unit, "work", "wall s", "CPU s", "in T", "peak MB", "target")
	steps := []func() error{b.oneStep, func() error { return b.days(orbits) }, b.tenfold}
	if growth {
		steps = append(steps, func() error { return b.meshes(orbits) })
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	if b.misses > 0 {
		return fmt.Errorf("%d targets missed", b.misses)
	}
	return nil
}

type bench struct {
	folder, program string
	unit            float64 // T, in seconds
	misses          int
}

func (b *bench) setUp() error {
	b.program = filepath.Join(b.folder, "ozonemap")
	if _, err := goCommand("build", "-o", b.program, "./cmd/ozonemap"); err != nil {
		return err
	}
	text, err := goCommand("run", "./bench/solver", "-T")
	if err == nil {
		b.unit, err = strconv.ParseFloat(strings.TrimSpace(text), 64)
	}
	return err
}

func goCommand(args ...string) (string, error) {
	command := exec.Command("go", args...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	return string(output), err
}

// cost is what a piece of work took.
type cost struct{ wall, cpu, megabytes float64 }

// report prints a row. target is empty where there is none.
func (b *bench) report(work string, c cost, target string, met bool) {
	if !met {
		b.misses++
		target += ": MISSED"
	}
	fmt.Printf("%-42s %9.3f %9s %8.1f %8s  %s\n", work, c.wall, measured("%.1f", c.cpu), c.wall/b.unit, measured("%.0f", c.megabytes), target)
}

// measured formats a figure, of which zero means that it was not taken.
func measured(format string, value float64) string {
	if value == 0 {
		return "-"
	}
	return fmt.Sprintf(format, value)
}
