// Command fitworker selects and fits a model for each day that is queued.
package main

import "github.com/ozonemap/ozonemap/internal/cli"

func main() { cli.Main(cli.FitWorker()) }
