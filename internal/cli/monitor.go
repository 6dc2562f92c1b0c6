package cli

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// jsonLog is the log of the programs that run unattended.
func jsonLog(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil))
}

// monitor serves /healthz and, if there are any, /metrics, until stop is called. Without an address it does nothing.
func monitor(address string, log *slog.Logger, health func() error, metrics http.Handler) (stop func(), err error) {
	if address == "" {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--http: %w", err)
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if err := health(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	if metrics != nil {
		routes.Handle("GET /metrics", metrics)
	}
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	log.Info("monitoring", "url", "http://"+listener.Addr().String())
	return func() { _ = server.Close() }, nil
}

func newProbeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "probe URL",
		Short:   "Ask a health endpoint, in a container that has no curl",
		Example: "  ozonemap probe http://127.0.0.1:9100/healthz",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request, err := http.NewRequestWithContext(cmd.Context(), http.MethodGet, args[0], nil)
			if err != nil {
				return usageError{err}
			}
			response, err := (&http.Client{Timeout: 5 * time.Second}).Do(request)
			if err != nil {
				return err
			}
			defer func() { _ = response.Body.Close() }()
			body, err := io.ReadAll(io.LimitReader(response.Body, 1024))
			if response.StatusCode != http.StatusOK {
				return fmt.Errorf("%s: %s", response.Status, strings.TrimSpace(string(body)))
			}
			fmt.Fprint(cmd.OutOrStdout(), printable(string(body)))
			return err
		},
	}
}
