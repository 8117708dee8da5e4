@AFA-bits
%Initial q0
%Final !q0
q0 a1 & q0 & q1
