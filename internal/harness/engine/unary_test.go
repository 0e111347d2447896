//go:build unix

package engine

import (
	"context"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/ertbench/ertbench/internal/protocol/wire"
	"github.com/ertbench/ertbench/protocol"
)

// The plain way to a plugin is one unary call for each step. To compare with
// it, the test binary serves cPSO that way when this variable names a socket.
const unarySocket = "ERTBENCH_TEST_UNARY_SOCKET"

func TestMain(m *testing.M) {
	if path := os.Getenv(unarySocket); path != "" {
		log.Fatal(serveUnary(path))
	}
	m.Run()
}

func serveUnary(path string) error {
	listener, err := net.Listen("unix", path)
	if err != nil {
		return err
	}
	var step stepper
	var in, out wire.Bulk
	server := grpc.NewServer()
	server.RegisterService(&grpc.ServiceDesc{ServiceName: "unary", Methods: []grpc.MethodDesc{{
		MethodName: "Step",
		Handler: func(_ any, _ context.Context, decode func(any) error, _ grpc.UnaryServerInterceptor) (any, error) {
			frame, reply := new(protocol.HostFrame), new(protocol.PluginFrame)
			if err := decode(frame); err != nil {
				return nil, err
			}
			if len(frame.Start) > 0 {
				step = linkedCPSO(frame.Start[0])
			}
			err := in.SetBytes(frame.Steps, frame.Values)
			reply.Steps, reply.Points = asBytes(&out, step(in.Numbers()))
			return reply, err
		},
	}}}, nil)
	return server.Serve(listener)
}

func asBytes(b *wire.Bulk, numbers []float64) (steps, data []byte) {
	b.Reset()
	copy(b.Extend(len(numbers)), numbers)
	b.Steps = append(b.Steps, wire.Step{Count: uint32(len(numbers)), Dim: 1})
	return b.Bytes()
}

func throughUnaryCalls(b *testing.B, rules *Rules, job Job) int64 {
	path := filepath.Join(b.TempDir(), "s")
	server := exec.Command(os.Args[0])
	server.Env = append(os.Environ(), unarySocket+"="+path, "GOMAXPROCS=1")
	if err := server.Start(); err != nil {
		b.Fatal(err)
	}
	defer func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	}()
	conn, err := grpc.NewClient("unix:"+path, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		b.Fatal(err)
	}
	defer conn.Close()
	return evaluations(oneByOne(b, rules, job, func(start *protocol.Start) stepper {
		var in, out wire.Bulk
		frame := &protocol.HostFrame{Start: []*protocol.Start{start}}
		return func(values []float64) []float64 {
			reply := new(protocol.PluginFrame)
			frame.Steps, frame.Values = asBytes(&out, values)
			err := conn.Invoke(b.Context(), "/unary/Step", frame, reply, grpc.WaitForReady(true))
			if frame.Start = nil; err == nil {
				err = in.SetBytes(reply.Steps, reply.Points)
			}
			if err != nil {
				b.Fatal(err)
			}
			return in.Numbers()
		}
	}))
}

// BenchmarkSingleTrial is the worst case for frames: nothing shares the round trip.
func BenchmarkSingleTrial(b *testing.B) {
	rules, keys := bbobTrials(10, 1, 1, 10_000)
	job := Job{Algorithm: cpsoPlugin(b), Keys: keys}
	var plugin, unary stopwatch
	for b.Loop() {
		plugin.time(func() int64 { return evaluations(throughPlugin(b, rules, job)) })
		unary.time(func() int64 { return throughUnaryCalls(b, rules, job) })
	}
	b.ReportMetric(plugin.perEvaluation(), "plugin-ns/eval")
	b.ReportMetric(unary.perEvaluation(), "unary-ns/eval")
	b.ReportMetric(unary.perEvaluation()/plugin.perEvaluation(), "speed-ratio")
}
