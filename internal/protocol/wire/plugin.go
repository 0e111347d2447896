package wire

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/ertbench/ertbench/protocol"
)

// PluginName is the one entry of the go-plugin set.
const PluginName = "optimizer"

// Handshake returns the go-plugin handshake of both sides.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: protocol.Version, MagicCookieKey: protocol.CookieKey, MagicCookieValue: protocol.CookieValue}
}

// Plugins returns the go-plugin set. The harness passes nil for the server.
func Plugins(server protocol.OptimizerServer) plugin.PluginSet {
	return plugin.PluginSet{PluginName: &optimizerPlugin{server: server}}
}

type optimizerPlugin struct {
	plugin.NetRPCUnsupportedPlugin
	server protocol.OptimizerServer
}

func (p *optimizerPlugin) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	protocol.RegisterOptimizerServer(s, p.server)
	return nil
}

func (p *optimizerPlugin) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return protocol.NewOptimizerClient(conn), nil
}
