function R = mimocorr_correlation(array, spectrum, url)
%MIMOCORR_CORRELATION  The complex correlation matrix of an array under a spectrum.
%   R = mimocorr_correlation(struct('type', 'ula', 'elements', 8), ...
%           struct('azimuth', struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10)))
%
%   The structs have the fields of the HTTP API. URL defaults to the variable MIMOCORR_URL, and then to
%   http://127.0.0.1:8000; a key is read from MIMOCORR_KEY. The request goes through curl, because Octave 7's
%   webwrite cannot post JSON. Runs under Octave 7; written for MATLAB too, but not tried there.

if nargin < 3, url = getenv('MIMOCORR_URL'); end
if isempty(url), url = 'http://127.0.0.1:8000'; end

base = tempname();
cleanup = onCleanup(@() delete([base '.*']));
request.bs.array = array;
request.bs.spectrum = spectrum;
write_text([base '.json'], jsonencode(request));

% curl reads its options from a file, so that neither the URL nor the key passes through a shell.
options = {'url', [url '/v1/correlation/mat'], 'data-binary', ['@' base '.json'], 'output', [base '.mat'], ...
           'dump-header', [base '.head'], 'header', ['Authorization: Bearer ' getenv('MIMOCORR_KEY')]};
if ~isempty(regexpi(url, '^(\w+://)?([^/]*@)?(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(/|$)', 'once'))
    options = [options, {'noproxy', '*'}];  % a proxy cannot reach this machine's own address
end
options = regexprep(options, '(["\\])', '\\$1');
write_text([base '.cfg'], sprintf('%s = "%s"\n', options{:}));
% MATLAB puts its own libcurl on the library path, and the system's curl cannot run with that one.
if isunix, curl = 'env LD_LIBRARY_PATH= curl'; else, curl = 'curl'; end
[failed, status] = system([curl ' -sS -w "%{http_code}" -K "' base '.cfg" 2>&1']);
if failed
    error('mimocorr:unreachable', '%s', status);
elseif ~strcmp(strtrim(status), '200')
    problem = jsondecode(fileread([base '.mat']));
    error('mimocorr:refused', '%s', problem.detail);
end

codes = regexpi(fileread([base '.head']), 'mimocorr-warnings: *(\S+)', 'tokens', 'once');
if ~isempty(codes), warning('mimocorr:warned', 'the service warns: %s', codes{1}); end
answer = load([base '.mat']);
R = answer.R_BS;
end

function write_text(name, text)
file = fopen(name, 'w');
fwrite(file, text);
fclose(file);
end
