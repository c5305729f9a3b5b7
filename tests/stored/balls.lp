maximize 4 x + y
subject to
 first: (2 +/- 0.01) x + besselj(0, 1) y = 4
 second: x - y <= 1 +/- 0.1
 again: 3 x + sqrt(2) y >= 4.5
end
