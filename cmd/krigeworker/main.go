// Command krigeworker turns each fitted day that is queued into a map.
package main

import "github.com/ozonemap/ozonemap/internal/cli"

func main() { cli.Main(cli.KrigeWorker()) }
