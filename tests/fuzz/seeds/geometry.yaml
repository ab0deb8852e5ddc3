domain: {file: channel.geo, boundaries: {outlet: open}}
fluid: {viscosity: 1}
