//go:build ros

package node

import (
	"cmp"
	"fmt"
	"sync"

	rcl "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/msg"
	rclsrv "github.com/shadowplan/shadowplan/msgs/_gen/rcl_interfaces/srv"
	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/params"
)

func rosValue(value any) rcl.ParameterValue {
	switch v := value.(type) {
	case bool:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_BOOL, BoolValue: v}
	case int64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_INTEGER, IntegerValue: v}
	case float64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_DOUBLE, DoubleValue: v}
	case string:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_STRING, StringValue: v}
	case []float64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_DOUBLE_ARRAY, DoubleArrayValue: v}
	case []string:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_STRING_ARRAY, StringArrayValue: v}
	}
	return rcl.ParameterValue{}
}

func valueFrom(v rcl.ParameterValue) any {
	// They are in the order of rcl_interfaces/ParameterType.
	values := []any{nil, v.BoolValue, v.IntegerValue, v.DoubleValue, v.StringValue, v.ByteArrayValue, v.BoolArrayValue, v.IntegerArrayValue, v.DoubleArrayValue, v.StringArrayValue}
	if int(v.Type) >= len(values) {
		return nil
	}
	return values[v.Type]
}

func describe(name string) rcl.ParameterDescriptor {
	s, _ := params.Find(name) // an unknown one has the type "not set"
	d := rcl.ParameterDescriptor{Name: name, Type: rosValue(s.Default).Type, Description: s.Description}
	switch s.Default.(type) {
	case float64:
		d.FloatingPointRange = []rcl.FloatingPointRange{{FromValue: s.Min, ToValue: s.Max}}
	case int64:
		d.IntegerRange = []rcl.IntegerRange{{FromValue: int64(s.Min), ToValue: int64(s.Max), Step: 1}}
	}
	return d
}

func (s *server) parameter(name string) rcl.ParameterValue {
	spec, err := params.Find(name)
	if err != nil {
		return rcl.ParameterValue{}
	}
	return rosValue(spec.Of(s.core.Params()))
}

// setter returns the function that sets some parameters together, or none of them.
func (s *server) setter() func(...rcl.Parameter) rcl.SetParametersResult {
	var mu sync.Mutex
	announce := s.publisher("/parameter_events", rcl.ParameterEventTypeSupport, reliable(100))
	return func(changes ...rcl.Parameter) rcl.SetParametersResult {
		mu.Lock()
		defer mu.Unlock()
		values := s.core.Params()
		var err error
		for _, c := range changes {
			err = cmp.Or(err, values.Set(c.Name, valueFrom(c.Value)))
		}
		if err == nil {
			err = s.core.SetParams(values)
		}
		if err != nil {
			s.out.Log(core.Warning, fmt.Sprint("refused a change of parameters: ", err))
			return rcl.SetParametersResult{Reason: err.Error()}
		}
		announce(&rcl.ParameterEvent{
			Stamp: rosTime(s.core.Stamp().Stamp), Node: s.ros.FullyQualifiedName(),
			ChangedParameters: each(changes, func(c rcl.Parameter) rcl.Parameter { return rcl.Parameter{Name: c.Name, Value: s.parameter(c.Name)} }),
		})
		return rcl.SetParametersResult{Successful: true}
	}
}

func (s *server) serveParameters() {
	set := s.setter()
	serve(s, "~/set_parameters", rclsrv.SetParametersTypeSupport, func(m *rclsrv.SetParameters_Request) *rclsrv.SetParameters_Response {
		return &rclsrv.SetParameters_Response{Results: each(m.Parameters, func(p rcl.Parameter) rcl.SetParametersResult { return set(p) })}
	})
	serve(s, "~/set_parameters_atomically", rclsrv.SetParametersAtomicallyTypeSupport,
		func(m *rclsrv.SetParametersAtomically_Request) *rclsrv.SetParametersAtomically_Response {
			return &rclsrv.SetParametersAtomically_Response{Result: set(m.Parameters...)}
		})
	serve(s, "~/get_parameters", rclsrv.GetParametersTypeSupport, func(m *rclsrv.GetParameters_Request) *rclsrv.GetParameters_Response {
		return &rclsrv.GetParameters_Response{Values: each(m.Names, s.parameter)}
	})
	serve(s, "~/get_parameter_types", rclsrv.GetParameterTypesTypeSupport, func(m *rclsrv.GetParameterTypes_Request) *rclsrv.GetParameterTypes_Response {
		return &rclsrv.GetParameterTypes_Response{Types: each(m.Names, func(name string) uint8 { return s.parameter(name).Type })}
	})
	serve(s, "~/describe_parameters", rclsrv.DescribeParametersTypeSupport, func(m *rclsrv.DescribeParameters_Request) *rclsrv.DescribeParameters_Response {
		return &rclsrv.DescribeParameters_Response{Descriptors: each(m.Names, describe)}
	})
	serve(s, "~/list_parameters", rclsrv.ListParametersTypeSupport, func(m *rclsrv.ListParameters_Request) *rclsrv.ListParameters_Response {
		names, prefixes := params.List(m.Prefixes, m.Depth)
		return &rclsrv.ListParameters_Response{Result: rcl.ListParametersResult{Names: names, Prefixes: prefixes}}
	})
}
