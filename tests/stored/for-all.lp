\ cpc_mp: strict
minimize a + e - b
subject to
 pin: b - c = 0
 through: (3 t - 1) b + (3 t - 1)^2 c >= 0 for t in [0, 1]
 above: a >= 1 - (t^2 - 2)^2 for t in [-2, 2]
 small: e > 0
end
