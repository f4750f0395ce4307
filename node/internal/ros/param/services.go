//go:build ros

package param

import (
	"sync"
	"sync/atomic"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	msg "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/msg"
	srv "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/srv"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
)

// server serves the parameters that a struct of type V holds.
type server[V any] struct {
	node   *rcl.Node
	clock  *clock.Clock
	bind   func(*V) Table
	apply  func(V) error
	events rcl.Publisher

	setting sync.Mutex // one change at a time
	values  atomic.Pointer[V]
}

// Serve makes the six services and /parameter_events. A change is made to a copy of the values, through
// the table that bind gives. apply then puts the copy into effect, or refuses it. It is called by one
// goroutine at a time.
func Serve[V any](n *rcl.Node, c *clock.Clock, values V, bind func(*V) Table, apply func(V) error) {
	s := &server[V]{node: n, clock: c, bind: bind, apply: apply}
	s.values.Store(&values)
	s.events = n.Advertise("/parameter_events", msg.ParameterEventTypeSupport, wire.Reliable(100))

	rcl.Serve(n, "~/set_parameters", srv.SetParametersTypeSupport, func(m *srv.SetParameters_Request) types.Message {
		setOne := func(p msg.Parameter) msg.SetParametersResult { return s.set(p) }
		return &srv.SetParameters_Response{Results: wire.Each(m.Parameters, setOne)}
	})
	rcl.Serve(n, "~/set_parameters_atomically", srv.SetParametersAtomicallyTypeSupport, func(m *srv.SetParametersAtomically_Request) types.Message {
		return &srv.SetParametersAtomically_Response{Result: s.set(m.Parameters...)}
	})
	rcl.Serve(n, "~/get_parameters", srv.GetParametersTypeSupport, func(m *srv.GetParameters_Request) types.Message {
		return &srv.GetParameters_Response{Values: wire.Each(m.Names, s.table().value)}
	})
	rcl.Serve(n, "~/get_parameter_types", srv.GetParameterTypesTypeSupport, func(m *srv.GetParameterTypes_Request) types.Message {
		typeOf := func(name string) uint8 { return s.table().value(name).Type }
		return &srv.GetParameterTypes_Response{Types: wire.Each(m.Names, typeOf)}
	})
	rcl.Serve(n, "~/describe_parameters", srv.DescribeParametersTypeSupport, func(m *srv.DescribeParameters_Request) types.Message {
		return &srv.DescribeParameters_Response{Descriptors: wire.Each(m.Names, s.table().describe)}
	})
	rcl.Serve(n, "~/list_parameters", srv.ListParametersTypeSupport, func(m *srv.ListParameters_Request) types.Message {
		names, prefixes := s.table().List(m.Prefixes, m.Depth)
		return &srv.ListParameters_Response{Result: msg.ListParametersResult{Names: names, Prefixes: prefixes}}
	})
}

// table returns the values in effect, to be read only.
func (s *server[V]) table() Table { return s.bind(s.values.Load()) }

// set makes all of the changes, or none.
func (s *server[V]) set(changes ...msg.Parameter) msg.SetParametersResult {
	s.setting.Lock()
	defer s.setting.Unlock()
	if err := s.change(changes); err != nil {
		s.node.Log.Printf(rosout.Warning, "refused a change of parameters: %v", err)
		return msg.SetParametersResult{Reason: err.Error()}
	}
	event := &msg.ParameterEvent{Stamp: wire.Time(s.clock.Now()), Node: s.node.FullName()}
	for _, c := range changes {
		event.ChangedParameters = append(event.ChangedParameters, msg.Parameter{Name: c.Name, Value: s.table().value(c.Name)})
	}
	s.events(event)
	return msg.SetParametersResult{Successful: true}
}

func (s *server[V]) change(changes []msg.Parameter) error {
	next := *s.values.Load()
	table := s.bind(&next)
	for _, c := range changes {
		if err := table.Set(c.Name, valueFrom(c.Value)); err != nil {
			return err
		}
	}
	if err := s.apply(next); err != nil {
		return err
	}
	s.values.Store(&next)
	return nil
}

// value returns a parameter's value. That of an unknown one has the type "not set".
func (t Table) value(name string) msg.ParameterValue {
	p, err := t.find(name)
	if err != nil {
		return msg.ParameterValue{}
	}
	return valueMessage(p.variable.Interface())
}

func (t Table) describe(name string) msg.ParameterDescriptor {
	p, _ := t.find(name) // an unknown one has the type "not set"
	d := msg.ParameterDescriptor{Name: name, Type: valueMessage(p.initial).Type, Description: p.description}
	switch p.initial.(type) {
	case float64:
		d.FloatingPointRange = []msg.FloatingPointRange{{FromValue: p.min, ToValue: p.max}}
	case int64:
		d.IntegerRange = []msg.IntegerRange{{FromValue: int64(p.min), ToValue: int64(p.max), Step: 1}}
	}
	return d
}

func valueMessage(value any) msg.ParameterValue {
	switch v := value.(type) {
	case bool:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_BOOL, BoolValue: v}
	case int64:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_INTEGER, IntegerValue: v}
	case float64:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_DOUBLE, DoubleValue: v}
	case string:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_STRING, StringValue: v}
	case []float64:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_DOUBLE_ARRAY, DoubleArrayValue: v}
	case []string:
		return msg.ParameterValue{Type: msg.ParameterType_PARAMETER_STRING_ARRAY, StringArrayValue: v}
	}
	return msg.ParameterValue{}
}

func valueFrom(v msg.ParameterValue) any {
	// They are in the order of rcl_interfaces/ParameterType.
	byType := []any{
		nil, v.BoolValue, v.IntegerValue, v.DoubleValue, v.StringValue,
		v.ByteArrayValue, v.BoolArrayValue, v.IntegerArrayValue, v.DoubleArrayValue, v.StringArrayValue,
	}
	if int(v.Type) >= len(byType) {
		return nil
	}
	return byType[v.Type]
}
